from ..domain.runs import with_suited_run as with_suited_run
