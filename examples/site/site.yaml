site:
  title: Allotment 14
  url: https://allotment.example
  posts_per_page: 2
