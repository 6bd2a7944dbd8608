"""`python -m pyfexact`"""

from pyfexact.cli import main

if __name__ == "__main__":
    main(prog_name="pyfexact")
