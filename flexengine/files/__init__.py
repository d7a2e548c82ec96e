"""Settlement files coming in, and a day's reports going out."""
