"""Names under which pickled results refer to their parts.

They are no interface, but they stay here whichever file defines them, so that old pickles open.
"""

from bootjack._engine.data.design import Design
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.results.names import Names
from bootjack._percentiles.frequencies import Table
from bootjack._tolerance.components import Components
from bootjack._tolerance.fit import Band, Fit
from bootjack._tolerance.methods import Method
from bootjack._tolerance.model import Line, Transform
from bootjack._tolerance.normality import Normality
from bootjack.functional._scheduled import with_schedule

_CLASSES = (Band, Components, Design, Fit, Gaps, Line, Method, Names, Normality, Table, Transform)
for _record in (*_CLASSES, with_schedule):
    _record.__module__ = __name__
