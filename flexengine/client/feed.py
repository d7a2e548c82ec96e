from flexengine.client.event_queue import Update as Update
