"""Elements, constraints, assembly and the linear solver.

Every element is split into strain modes: independent springs, scaled so that a mode's stiffness is just the modulus of
its material. With the strain matrix B, the stiffness is Bᵀ·diag(E)·B. Creep, ageing, joining and removal then need
no knowledge of beams or shells.
"""
