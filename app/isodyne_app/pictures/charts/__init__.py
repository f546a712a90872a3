"""The charts as plain curves. Bokeh draws them in the explorer, and Matplotlib for print."""
