"""What every floor uses: files, text and fractions."""
