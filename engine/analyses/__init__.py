"""Every analysis: a folder for each subject, and the catalog that lists them."""
