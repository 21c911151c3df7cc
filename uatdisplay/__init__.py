"""The application. Its public interface is the command line; nothing in here is for import."""
