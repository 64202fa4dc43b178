"""What `orbitsweep report` starts, with the arguments RESULT [PAGE]."""

import signal
import sys
from pathlib import Path

from orbitsweep import report
from orbitsweep.errors import InputError


def main() -> int:
    result = Path(sys.argv[1])
    page = Path(sys.argv[2]) if len(sys.argv) > 2 else result.with_suffix(".html")
    # By way of an exception, so that no half-written page is left.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        report.write(result, page)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except (OSError, RuntimeError) as error:
        print(f"error: cannot make {page} from {result}: {error}", file=sys.stderr)
        return 1
    print(f"Wrote {page}", file=sys.stderr)
    return 0
