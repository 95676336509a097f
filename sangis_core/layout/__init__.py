"""From street centre lines and a terrain to collectors, lift stations and force mains."""
