# The public names. lazy_loader reads this file too, and imports each when it is first used.
from . import plots as plots
from . import twobody as twobody
from .base.errors import PorkchopError as PorkchopError
from .base.errors import PorkchopWarning as PorkchopWarning
from .bodies.catalog import Catalog as Catalog
from .bodies.catalog import read_catalog as read_catalog
from .bodies.lookup import body as body
from .bodies.orbit import Orbit as Orbit
from .bodies.protocol import Body as Body
from .flybys.itinerary import Flyby as Flyby
from .flybys.itinerary import Stay as Stay
from .flybys.itinerary import Tour as Tour
from .flybys.routes import Routes as Routes
from .flybys.routes import routes as routes
from .flybys.tour import tour as tour
from .flybys.tours import CostMap as CostMap
from .flybys.tours import Tours as Tours
from .flybys.tours import tours as tours
from .io.npz import load as load
from .model.table import Table as Table
from .model.transfer import Transfer as Transfer
from .search.grid import Grid as Grid
from .search.launch_period import LaunchDay as LaunchDay
from .search.launch_period import LaunchPeriod as LaunchPeriod
from .search.single import transfer as transfer
from .search.survey.ranking import RankedTransfer as RankedTransfer
from .search.survey.ranking import Survey as Survey
from .search.survey.ranking import survey as survey
from .search.sweep import sweep as sweep
from .search.windows import Window as Window
from .search.windows import Windows as Windows
from .search.windows import windows as windows
from .twobody.lambert_problem import LambertSolution as LambertSolution
from .twobody.lambert_problem import lambert as lambert
from .twobody.lambert_problem import lambert_all as lambert_all
from .twobody.propagation import propagate as propagate
from .twobody.reasons import Status as Status

__all__: list[str]
__version__: str
