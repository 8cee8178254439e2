"""A job's arrays come back from the database as they went in, however they are fetched."""

import numpy as np
import pytest
from tests.service.harness import new_project, start_run

from truelevel.service import outputs
from truelevel.service.models import Output

ARRAYS = {
    "scalar": np.float32(2.5),
    "empty": np.empty((0, 3)),
    "no text": np.array(["", ""]),
    "text": np.array(["B/2\n", "Étage"]),
    "by columns": np.arange(6).reshape(2, 3).T,
    "strided": np.arange(12.0).reshape(3, 4)[:, ::2],
    "other byte order": np.arange(3, dtype=">i4"),
    "compressed": np.zeros(5000, bool),
    "large": np.random.default_rng(1).random(5000),
}


@pytest.mark.parametrize("together", [0, 600, 2**19])
def test_arrays_keep_their_shape_type_and_values(any_site, monkeypatch, together):
    monkeypatch.setattr(outputs, "_BYTES_TOGETHER", together)
    client = any_site.browser()
    job_id = start_run(client, new_project(client))
    with any_site.database.transaction() as session:
        for name, array in ARRAYS.items():
            encoding, content = outputs.encode(array)
            session.add(Output(job_id=job_id, name=name, encoding=encoding, content=content))
    stored = outputs.Outputs(any_site.database, job_id)
    assert sorted(stored) == sorted(ARRAYS)
    for name, array in ARRAYS.items():
        np.testing.assert_array_equal(stored[name], array, strict=True)
        assert not stored[name].flags.writeable
