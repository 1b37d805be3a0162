"""What is written besides the documents: the risk summary and the findings."""
