"""Settlement files coming in, and reports going out. Nothing here reads a clock or a socket.

In: `settlements` reads a file into one command. It finds the layout (`cme`, `tables`), whose rows
come from `sheets` and are gathered by `intake`.
Out: `reports` and `statements` turn events into rows, and `formats` turns rows into a file.
"""
