"""The Decisions page: variants, sizing and risk."""
