"""The method `search`: (FP), the joint (P1) by logic-based Benders, and Algorithm 1."""
