#!tpl -s python3 --trim
#? The site's model: the published posts with their neighbours, the pages of the index, and the tags. ?#
<$
import datetime, re

def link(post):
    return post and {key: post[key] for key in ("slug", "title", "date", "day", "summary")}

def slug_of(tag):
    return re.sub(r"\W+", "-", tag.lower())

def page_name(number):
    return "index" if number == 1 else f"page-{number}"

published = sorted((post for post in posts if not post.get("draft")), key=lambda post: post["date"], reverse=True)
tagged = {}
for post in published:
    date = datetime.datetime.strptime(post["date"], "%Y-%m-%d")
    post["day"] = f"{date.day} {date:%B %Y}"
    for tag in post.get("tags", []):
        tagged.setdefault(tag, []).append(link(post))
    post["tags"] = [{"name": tag, "slug": slug_of(tag)} for tag in post.get("tags", [])]
for newer, post, older in zip([None] + published, published, published[1:] + [None]):
    post["newer"], post["older"] = link(newer), link(older)

size = site["posts_per_page"]
groups = [published[start:start + size] for start in range(0, len(published), size)] or [[]]
pages = [{
    "name": page_name(number),
    "number": number,
    "posts": [link(post) for post in group],
    "newer": page_name(number - 1) if number > 1 else None,
    "older": page_name(number + 1) if number < len(groups) else None,
} for number, group in enumerate(groups, 1)]
tags = [{"name": tag, "slug": slug_of(tag), "posts": links} for tag, links in sorted(tagged.items())]
$>
<$= {"posts": published, "pages": pages, "tags": tags} |> tojson $>
