"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.client.event_queue import Update as Update
