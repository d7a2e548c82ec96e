"""The rules, each in the module named for it.

There is no rollback, so every command is checked whole, by raising a Refusal, before it changes
anything. A handler takes the floor, the account that the command acts for, and the command.
"""
