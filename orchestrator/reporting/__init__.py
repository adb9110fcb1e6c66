"""Results for people and for other programs: tables, figures, the report and exports."""
