"""The pages that people work in: templates and a little script, with no build step."""
