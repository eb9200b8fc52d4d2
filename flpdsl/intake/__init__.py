"""A plant's spreadsheets and floor plan, turned into the text of a model.

sources (text_files, workbooks) give sheets; finding gives the table on one; facilities, routes, times,
demand and flows read tables, and hall (drawing, outline, loops, cover) the plan, into a draft;
writing spells it.
"""
