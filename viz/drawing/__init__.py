"""What plots are drawn with: the style, the layout of graphs, and kinds of chart."""
