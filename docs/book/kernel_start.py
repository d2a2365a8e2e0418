"""What the kernel of `sdlib site` runs as it starts, under the name ipython_config.py."""

import logging

# In the browser, matplotlib lists its fonts anew at every start. Its notice would appear on a red
# background under the first cell of each lesson, where a student would take it for an error.
logging.getLogger("matplotlib.font_manager").addFilter(
    lambda record: "building the font cache" not in record.getMessage()
)
