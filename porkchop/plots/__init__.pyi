# The public names. lazy_loader reads this file too, and imports each when it is first used.
from .explorer import Explorer as Explorer
from .figure_files import save_figure as save_figure
from .html import write_html as write_html
from .lambert_figures import lambert_geometry as lambert_geometry
from .panels import plot_panels as plot_panels

__all__: list[str]
