"""What the Snakefile runs. None of it is a public interface."""
