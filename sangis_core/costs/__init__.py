"""What the works cost: one model for the budget, the least-cost sizing and the layout."""
