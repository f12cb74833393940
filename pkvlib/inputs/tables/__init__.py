"""One reader for every table: CSV, TSV, Excel, Parquet or a DataFrame."""
