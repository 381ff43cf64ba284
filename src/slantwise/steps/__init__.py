"""One plain function for each rule: paths and settings in, tables out."""
