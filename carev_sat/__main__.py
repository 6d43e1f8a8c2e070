"""`python -m carev_sat`."""

from carev_sat.cli.main import main

if __name__ == "__main__":
    main()
