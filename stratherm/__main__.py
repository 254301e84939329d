from stratherm.ui.cli import program

program()
