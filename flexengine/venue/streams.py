"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.venue.publishing.subscriptions import Subscription, Update

__all__ = ["Subscription", "Update"]
