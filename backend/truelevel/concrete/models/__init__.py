"""The creep and shrinkage models. A new one is a module, a line here, and its name and keys in the schema."""

from truelevel.concrete.models.aci_209 import Aci209
from truelevel.concrete.models.as_3600 import As3600
from truelevel.concrete.models.b3 import B3
from truelevel.concrete.models.base import CodeModel
from truelevel.concrete.models.ceb_fip_1990 import CebFip1990
from truelevel.concrete.models.en_1992_2004 import En1992Of2004
from truelevel.concrete.models.en_1992_2023 import En1992Of2023
from truelevel.concrete.models.fib_2010 import Fib2010
from truelevel.concrete.models.gl2000 import Gl2000
from truelevel.concrete.models.nzs_3101 import Nzs3101

MODELS: dict[str, type[CodeModel]] = {
    "ceb-fip-1990": CebFip1990,
    "fib-2010": Fib2010,
    "en-1992-2004": En1992Of2004,
    "en-1992-2023": En1992Of2023,
    "aci-209": Aci209,
    "as-3600": As3600,
    "nzs-3101": Nzs3101,
    "gl2000": Gl2000,
    "b3": B3,
}
