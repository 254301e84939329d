from stratherm.cli import program

program()
