"""What the program stores: reviews, settings, protocols and exports, each written atomically."""
