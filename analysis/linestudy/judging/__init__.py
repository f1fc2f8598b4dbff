"""What every study is judged by: limits and presets, findings, and the one verdict."""
