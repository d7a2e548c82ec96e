from flexengine.venue.publishing.subscriptions import Subscription, Update

__all__ = ["Subscription", "Update"]
