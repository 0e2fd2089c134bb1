"""The measurements that `compare.py` makes."""
