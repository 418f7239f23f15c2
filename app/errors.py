"""What can go wrong in the service, beyond bad input. `app.web.problems` turns both into HTTP."""

from invlp.errors import InvlpError, Unavailable


class Unauthorized(InvlpError):
    status, code = 401, "unauthorized"


class Forbidden(InvlpError):
    status, code = 403, "forbidden"


class UploadStalled(InvlpError):
    status, code = 408, "upload_stalled"


class Outdated(InvlpError):
    status, code = 412, "precondition_failed"


class UnsupportedMedia(InvlpError):
    status, code = 415, "unsupported_media_type"


class WorkerLost(InvlpError):
    """A worker crashed, hung or ran out of memory on this input."""

    status, code = 422, "worker_lost"


class Busy(InvlpError):
    status, code = 429, "queue_full"


class Abandoned(InvlpError):
    """Only the log and the metrics see this one. Its status is the one that nginx logs."""

    status, code = 499, "abandoned"


class NoWorker(Unavailable):
    code = "no_worker"

    def __init__(self) -> None:
        super().__init__("no worker can be started, and the service's log says why; try again")


class BadSetup(InvlpError):
    """The service cannot start, or an operator's command cannot run, with these settings."""

    code = "bad_setup"
