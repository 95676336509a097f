"""Every writer. They format results and compute no hydraulics."""
