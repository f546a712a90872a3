"""The words above the globes, and the chart and inspector under them."""
