"""The tables of the files that users write, and what each one builds."""
