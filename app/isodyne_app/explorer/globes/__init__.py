"""The globes in the browser."""
