from pathlib import Path

from samples import all_tables, write

write(all_tables(), Path(__file__).resolve().parent.parent / "data")
