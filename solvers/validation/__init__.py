"""Cross-validation: which behavior predicts held-out decisions, and does either beat a guess?"""
