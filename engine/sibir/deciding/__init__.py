"""The decisions around a schedule: variants, the sizing of supplies, and risk."""
