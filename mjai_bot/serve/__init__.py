"""`mjai-bot serve`: tables for bots over mjsonp and for people in a browser, and a site to study.

One event loop runs every table and connection. Whatever thinks does so in a thread.
"""
