"""Users' files, in and out: tables of observations, models, and CSV reports."""
