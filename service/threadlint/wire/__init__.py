"""The models to and from the messages of `threadlint.v1`, for the server and the client alike."""
