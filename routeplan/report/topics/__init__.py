"""What a plan has to say on each topic. findings.py lists the topics."""
