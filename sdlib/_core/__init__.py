"""What every part of sdlib needs: errors, input checks, tables, progress and parallel work."""
