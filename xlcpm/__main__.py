"""Where `xlcpm` and `python -m xlcpm` start. It sees to Ctrl+C before it imports the rest."""

import os
import signal


def main() -> None:
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:  # A background job is meant to ignore Ctrl+C.
        # There is nothing to tidy up yet, and an import may turn a KeyboardInterrupt into another error.
        signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    from xlcpm import cli

    try:
        signal.signal(signal.SIGINT, usual)
        cli.main()
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


if __name__ == "__main__":
    main()
