"""From the engines' counts to statistics, costs and answers. Nothing here knows HTTP."""
