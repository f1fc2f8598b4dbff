"""The examples and figures with which the chapters `your_line` and `your_site` teach."""
