"""An index of the journal's events by type and by party, so that a search costs what it finds.

Order traffic is nearly all of a journal, so the index only notes which records hold it. It keeps
a copy of every other event, such as a trade or a mark, and serves those without reading a record.
All of it is derived from the records, of any format, and is built again if it is absent.
"""

from flexengine.journal.index.event_index import EventIndex
from flexengine.journal.index.segments import Selection

__all__ = ["EventIndex", "Selection"]
