"""The entry point of `flpdsl` and of `python -m flpdsl`."""


def run() -> None:
    try:
        from flpdsl.cli import main
    except KeyboardInterrupt:  # before the command line's own handling has loaded
        raise SystemExit(130) from None
    main(prog_name="flpdsl")


if __name__ == "__main__":
    run()
