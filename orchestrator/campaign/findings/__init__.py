"""From a campaign's runs to its fragilities, with their error bars and caveats."""
