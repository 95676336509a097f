"""All that the plugin uses of the core, beside the public API.

It is not public: the plugin ships with its own core, and the two change together.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.arrays import Floats
    from sangis_core.catalogue.sewers import standard
    from sangis_core.disk import same_file
    from sangis_core.errors import InputError, OutputError, Problem, SanGISError, raise_any
    from sangis_core.figures import label_of
    from sangis_core.files import RESULTS_FOLDER, resolve
    from sangis_core.findings import SEVERITY_LABELS
    from sangis_core.gravity import Sewers
    from sangis_core.i18n import LANGUAGES, N_, _, language, number, set_language, using_language
    from sangis_core.layout import run_layout
    from sangis_core.network import Network
    from sangis_core.output import (
        LAYERS,
        LAYOUT_FILE,
        OUTPUTS,
        Box,
        DrawingSet,
        Pen,
        ProfileView,
        Sheet,
        SitePlan,
        Text,
        check_folder,
        chosen_outputs,
        draw_main,
        draw_path,
        file_names,
        input_style,
        moved,
        pens,
        plans_alone,
        report_text,
        result_styles,
        start_project,
        summary_text,
        svg_bytes,
        width_mm,
        write_outputs,
        write_project,
    )
    from sangis_core.pipeline import check_system, design_system
    from sangis_core.progress import Progress, part, silent
    from sangis_core.project import (
        FORMAT,
        PACKAGE_FILE,
        PROJECT_FILE,
        DemandSettings,
        InputSettings,
        Project,
        Settings,
        StationSettings,
        alternatives,
        build,
        dump,
        hints,
        parse_settings,
        project_text,
        read_project,
    )
    from sangis_core.station import Station
    from sangis_core.survey import COLLECTORS, LINE_ENDS, make_frame, program_of
    from sangis_core.system import System
else:
    __getattr__ = door(__name__)
