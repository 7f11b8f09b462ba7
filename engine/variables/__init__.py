"""What can be bound: literals, finite domains, integers, and expressions over them."""
