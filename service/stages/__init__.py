"""One module or folder for each word of the pipeline. A stage imports only earlier ones."""
