from flexengine.venue.sequencing.batch import Answer, Batch

__all__ = ["Answer", "Batch"]
