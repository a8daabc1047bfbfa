"""The survival rule of `_model/rule.py` again, tuned. Each kernel is tested against that rule."""
