"""The page: controls, globes, charts and inspector, all views of one State."""
