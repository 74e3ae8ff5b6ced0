"""The gRPC server. A call passes the gate, the service turns it into a job, and the pool runs the heavy ones."""
